version: 1
model: { cells: [6, 4], cellSize: [25, 25, 20], permeability: "10 + x / 50", unit: m/d }
unconfined: true
recharge: 0.001
rivers: [{ name: river, i: [1, 1], stage: 15, bottom: 12, conductance: 100 }]
drains: [{ name: ditch, cells: [[6, 1]], elevation: 14, conductance: 10 }]
leakage: [{ name: lake, j: [4, 4], head: 16, conductance: 1 }]
wells: [{ name: supply, at: [90, 40], rate: -20, radius: 0.15 }]
observations: { piezometer: [110, 40] }
transient: { storage: 1e-4, specificYield: 0.2, initial: 15, duration: 10, steps: 3, growth: 1.2 }
