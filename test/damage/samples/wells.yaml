model:
  cells: [4, 3, 2]
  cellSize: [[10, 20, 20, 10], 10, 2]
  permeability: { xx: "100 * exp(x / 50)", zz: 10 }
  porosity: 0.2
  unit: mD
units: metric
fluid: { viscosity: 0.5, density: 1000 }
gravity: true
boundaries:
  xmin:
    - { pressure: 200, y: [0, 20] }
    - { rate: 5, j: [3, 3] }
wells:
  - &w { name: P, at: [45, 15], pressure: 150, radius: 0.1, skin: 1 }
  - { name: I, cells: [[2, 1, 1], [2, 1, 2]], rate: 20, index: 3 }
zones:
  west: { i: [1, 2] }
  deep: { where: "z > 2 ? 1 : 0" }
observations: { a: [5, 5, 1] }
pathlines: { from: I, count: 3, maxTime: 1000 }
