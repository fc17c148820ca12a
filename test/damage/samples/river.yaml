model: { cells: [5, 3], cellSize: [20, 20, 30], permeability: 5, unit: m/d }
unconfined: true
recharge: 0.001
source: 0
boundaries:
  xmax: { head: 20, conductance: 2 }
rivers:
  - { i: [1, 1], stage: "22 + sin(t)", bottom: 18, conductance: 50 }
drains:
  - { cells: [[3, 2]], elevation: 19, conductance: 10 }
leakage:
  - { x: [40, 80], head: 25, conductance: 0.5 }
transient: { storage: 1e-4, specificYield: 0.2, initial: 21, duration: 10, steps: 2, growth: 1.5 }
tolerance: 1e-8
