version: 1
units: metric
model: { files: [field.grdecl] }
boundaries: { xmax: { pressure: 200 } }
wells:
  - { name: injector, at: [15, 15], rate: 20, radius: 0.1 }
  - { name: producer, at: [55, 45], pressure: 190, radius: 0.1 }
zones: { west: { i: [1, 4] } }
observations: { middle: [45, 25, 3] }
pathlines: { from: injector, count: 4 }
