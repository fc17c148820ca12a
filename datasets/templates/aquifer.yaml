# A well pumps from an aquifer beside a river. Lengths are in metres and times in days. Run it with
#   permea flow aquifer.yaml --out results --report aquifer.html
# A line that starts with "# key:" is a choice: remove the "# " to use it.
version: 1

model:
  cells: [60, 40] # along x and y, in one layer
  cellSize: [25, 25, 20] # the low corner of the grid is the origin, so heads are heights above the base
  # Hydraulic conductivity: a number, or a formula in x, y and z. Here a band of gravel crosses the sand.
  permeability: "abs(y - 300 - 0.3 * x) < 100 ? 40 : 10"
  unit: m/d
  porosity: 0.25 # for travel times
  # For a map of your own, replace cells and permeability with files: [conductivity.npy], relative to this file.
# With true, the saturated thickness follows the water table.
unconfined: false

# Metres a day, over the whole top.
recharge: 0.0005

# The river runs along the first column of cells. The conductance of its bed is in m2/d for each cell.
rivers:
  - { name: river, i: [1, 1], stage: 25, bottom: 18, conductance: 100 }

# A rate is in m3/d, and negative where water is taken out.
wells:
  - { name: supply, at: [612.5, 487.5], rate: -500, radius: 0.15 }

# The sides are xmin, xmax, ymin, ymax, zmin and zmax. Each is sealed unless it is named.
# boundaries: { xmax: { head: 27 } }

# The head at named points.
observations:
  piezometer: [712.5, 487.5]

# The well's water, traced back to where it entered the aquifer.
pathlines: { from: supply, count: 24, direction: backward }

# Flow in time, from a uniform head. The storage is per metre.
# transient: { storage: 1e-4, initial: 25, duration: 365, steps: 20, growth: 1.2 }
