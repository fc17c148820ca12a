# Steady flow from an injector to a producer in a layered reservoir. Run it with
#   permea flow case.yaml --out results --report case.html
# A line that starts with "# key:" is a choice: remove the "# " to use it.
version: 1

# Metric units are m, mD, cP, bar and days. The others are field and si.
units: metric
fluid: { viscosity: 1 }

model:
  cells: [40, 30, 6] # along x, y and z
  cellSize: [10, 10, 2] # the low corner of the grid is the origin
  # A number, or a formula in x, y and z. Here a good sand lies between two poorer ones.
  permeability:
    xx: "z > 4 and z < 8 ? 500 : 50"
    yy: "z > 4 and z < 8 ? 500 : 50"
    zz: 5
  porosity: 0.2 # for travel times
  # For rock of your own, replace the keys above with files: [model.grdecl], relative to this file.
# A well has a rate (positive into the rock) or a pressure. `at` is its x and y; it is open in every layer.
wells:
  - { name: injector, at: [55, 55], rate: 200, radius: 0.1 }
  - { name: producer, at: [345, 245], pressure: 200, radius: 0.1 }

# The sides are xmin, xmax, ymin, ymax, zmin and zmax. Each is sealed unless it is named.
# boundaries: { xmax: { pressure: 210 } }

# The pressure at named points.
observations:
  middle: [205, 155, 5]

# Paths of the water, and when it arrives.
pathlines: { from: injector, count: 36 }

# The default scheme, tpfa, is for a permeability aligned with the grid. For a full tensor: mpfa, mixed or galerkin.
# scheme: mpfa

# Flow in time, from a uniform pressure. The compressibility is per bar, and the duration is in days.
# transient: { compressibility: 1e-4, initial: 200, duration: 30, steps: 20, growth: 1.2 }
