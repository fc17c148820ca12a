"""Writes one grid with each outside program, and reads any file with the program that owns its format.

`write` fills the current folder. `read` prints, for each file in it, the east, north, elevation and K of every cell.
"""
import glob, json, math, sys, warnings
import flopy, numpy as np, opm.io, vtk
from opm.io.ecl import EclFile, EGrid
from osgeo import gdal
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

warnings.simplefilter("ignore")
EAST, NORTH = 412000.25, 5310000.5


def rock(nz):
    return np.arange(1.0, 12 * nz + 1).reshape(nz, 3, 4)


def write_modflow(name, nz, angle, delc=20.32, top=103.0):
    simulation = flopy.mf6.MFSimulation(sim_ws=".", verbosity_level=0)
    model = flopy.mf6.ModflowGwf(simulation, modelname=name)
    flopy.mf6.ModflowGwfdis(model, nlay=nz, nrow=3, ncol=4, delr=30.48, delc=delc, top=top, botm=[101, 99][:nz],
                            xorigin=EAST, yorigin=NORTH, angrot=angle).write()
    flopy.mf6.ModflowGwfnpf(model, k=rock(nz)).write()


def write_vtk(data, writer, name, nz):
    array = numpy_to_vtk(rock(nz).ravel(), deep=True)
    array.SetName("perm")
    data.GetCellData().AddArray(array)
    writer.SetInputData(data)
    writer.SetFileName(name)
    writer.Write()


def write_image(name, nz, spacing, angle=0):
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    image = vtk.vtkImageData()
    image.SetExtent(2, 6, 1, 4, 3, 3 + nz)
    image.SetOrigin(EAST, NORTH, 100)
    image.SetSpacing(spacing)
    image.SetDirectionMatrix(cos, -sin, 0, sin, cos, 0, 0, 0, 1)
    write_vtk(image, vtk.vtkXMLImageDataWriter(), name, nz)


def write_grdecl(name, nz, place, axes="", dip=0):
    pillars = [place(30 * i, 20 * j) for j in range(4) for i in range(5)]
    coord = " ".join(f"{x} {y} 2000 {x} {y} 2100" for x, y in pillars)
    zcorn = " ".join(str(2000 + 2 * ((k + 1) // 2) + dip * ((i + 1) // 2))
                     for k in range(2 * nz) for _ in range(6) for i in range(8))
    values = " ".join(map(str, rock(nz).ravel()))
    open(name, "w").write(f"SPECGRID\n4 3 {nz} 1 F /\n{axes}\nCOORD\n{coord} /\nZCORN\n{zcorn} /\nPERMX\n{values} /\n")


def write():
    raster = gdal.GetDriverByName("MEM").Create("", 4, 3, 1, gdal.GDT_Float32)
    raster.SetGeoTransform([EAST, 30.48, 0, NORTH, 0, -30.48])
    raster.GetRasterBand(1).WriteArray(rock(1)[0])
    gdal.GetDriverByName("AAIGrid").CreateCopy("gdal.asc", raster)
    write_modflow("level", 2, 0)
    write_modflow("quarter", 2, 90)
    write_modflow("half", 2, 180)
    write_modflow("turned", 2, -30, delc=[10, 20, 40])
    write_modflow("stepped", 2, 20, top=103 + rock(1)[0] / 4)
    write_modflow("sloping", 1, 0, top=103 + rock(1)[0] / 4)
    write_image("plain.vti", 2, (30, 20, 2))
    write_image("falling.vti", 2, (-30, -20, -2))
    write_image("turned.vti", 2, (30, -20, 2), 120)
    box = vtk.vtkRectilinearGrid()
    box.SetDimensions(5, 4, 3)
    box.SetXCoordinates(numpy_to_vtk(EAST + np.array([0.0, 10, 30, 70, 150]), deep=True))
    box.SetYCoordinates(numpy_to_vtk(NORTH - np.array([0.0, 5, 15, 35]), deep=True))
    box.SetZCoordinates(numpy_to_vtk(np.array([-10.0, -11, -15]), deep=True))
    write_vtk(box, vtk.vtkXMLRectilinearGridWriter(), "falling.vtr", 2)
    np.savez("numpy.npz", perm=rock(2), dx=30, dy=20, dz=2, origin=[EAST, NORTH, 100], directions=[1, 1, 1])
    np.savetxt("text.gslib", rock(2).ravel(), header=f"grid\n1 4 3 2 {EAST} {NORTH} 101 30 20 2 1\nperm", comments="")
    axes = f"MAPAXES\n{EAST - 60} {NORTH + 80} {EAST} {NORTH} {EAST + 80} {NORTH + 60} /"
    write_grdecl("north.grdecl", 2, lambda x, y: (EAST + x, NORTH + y))
    write_grdecl("south.grdecl", 2, lambda x, y: (EAST + x, NORTH - y))
    write_grdecl("swapped.grdecl", 2, lambda x, y: (EAST + y, NORTH + x))
    write_grdecl("axes.grdecl", 2, lambda x, y: (500 + x, 700 - y), axes)
    write_grdecl("dipping.grdecl", 2, lambda x, y: (500 + 0.6 * x - 0.8 * y, 700 + 0.8 * x + 0.6 * y), axes, dip=0.5)


def centres(widths, low=0):
    return low + np.cumsum(widths) - np.asarray(widths) / 2


def lattice(x, y, z):
    return np.meshgrid(z, y, x, indexing="ij")[::-1]


def read_raster(name):
    raster = gdal.OpenEx(name, open_options=["DATATYPE=Float64"])
    west, dx, _, north, _, dy = raster.GetGeoTransform()
    values = raster.ReadAsArray()
    x, y, _ = lattice(centres([dx] * values.shape[1], west), centres([dy] * values.shape[0], north), [0])
    return x, y, None, values


def read_modflow(name):
    stem = name[:-4]
    open("mfsim.nam", "w").write("BEGIN TIMING\nTDIS6 t.tdis\nEND TIMING\nBEGIN MODELS\nGWF6 m.nam m\nEND MODELS\n"
                                 "BEGIN SOLUTIONGROUP 1\nIMS6 s.ims m\nEND SOLUTIONGROUP\n")
    open("s.ims", "w").write("BEGIN OPTIONS\nEND OPTIONS\n")
    open("t.tdis", "w").write("BEGIN DIMENSIONS\nNPER 1\nEND DIMENSIONS\nBEGIN PERIODDATA\n1 1 1\nEND PERIODDATA\n")
    open("m.nam", "w").write(f"BEGIN PACKAGES\nDIS6 {stem}.dis\nNPF6 {stem}.npf\nEND PACKAGES\n")
    model = flopy.mf6.MFSimulation.load(verbosity_level=0).get_model()
    k = model.npf.k.array
    return *(np.broadcast_to(part, k.shape) for part in model.modelgrid.xyzcellcenters), k


def read_vtk(name):
    reader = {"i": vtk.vtkXMLImageDataReader, "r": vtk.vtkXMLRectilinearGridReader,
              "u": vtk.vtkXMLUnstructuredGridReader}[name[-1]]()
    reader.SetFileName(name)
    reader.Update()
    data = reader.GetOutput()
    cells = (vtk_to_numpy(data.GetCell(n).GetPoints().GetData()).mean(axis=0) for n in range(data.GetNumberOfCells()))
    if name.endswith("u"):
        quality = vtk.vtkMeshQuality()
        quality.SetHexQualityMeasureToVolume()
        quality.SetInputData(data)
        quality.Update()
        assert vtk_to_numpy(quality.GetOutput().GetCellData().GetArray("Quality")).min() > 0, name
    return *np.array(list(cells)).T, vtk_to_numpy(data.GetCellData().GetArray(0))


def read_npz(name):
    arrays = np.load(name)
    k = arrays["perm"]
    x, y, z = lattice(*(centres(np.broadcast_to(arrays["d" + axis], n)) for axis, n in zip("xyz", k.shape[::-1])))
    turned = (x + 1j * y) * np.exp(1j * np.radians(arrays.get("angle", 0)))
    east, north, low = arrays["origin"]
    return east + turned.real, north + turned.imag, (low + z) * (arrays["directions"][2] or 1), k


def read_gslib(name):
    _, *grid = map(float, open(name).readlines()[1].split())
    axes = (grid[3 + axis] + grid[6 + axis] * np.arange(grid[axis]) for axis in range(3))
    return *lattice(*axes), np.loadtxt(name, skiprows=3)


def on_map(x, y, axes):
    on_y, origin, on_x = (complex(*axes[n:n + 2]) for n in (0, 2, 4))
    placed = origin + x * (on_x - origin) / abs(on_x - origin) + y * (on_y - origin) / abs(on_y - origin)
    return placed.real, placed.imag


def read_grdecl(name):
    text = open(name).read()
    nx, ny, nz = map(int, text.split("SPECGRID")[1].split()[:3])
    deck = opm.io.Parser().parse_string(f"RUNSPEC\nDIMENS\n{nx} {ny} {nz} /\nGRID\n{text}")
    array = lambda keyword: deck[keyword].get_raw_array()
    if "COORD" in deck:
        pillars = array("COORD").reshape(ny + 1, nx + 1, 6)
        plan = (pillars[1:, 1:] + pillars[:-1, 1:] + pillars[1:, :-1] + pillars[:-1, :-1]) / 4
        x, y = (np.broadcast_to(plan[..., axis], (nz, ny, nx)) for axis in (0, 1))
        depth = array("ZCORN").reshape(nz, 2, ny, 2, nx, 2).mean(axis=(1, 3, 5))
    else:
        x, y, _ = lattice(centres(array("DX")[:nx]), centres(array("DY")[:nx * ny:nx]), range(nz))
        depth = array("TOPS") + array("DZ") / 2
    if "MAPAXES" in deck:
        x, y = on_map(x, y, [number for item in deck["MAPAXES"][0] for number in item.get_raw_data_list()])
    return x, y, -depth, array("PERMX")


def read_egrid(name):
    grid, arrays = EGrid(name), EclFile(name)
    x, y, depth = np.array([np.mean(grid.xyz_from_active_index(n), axis=1) for n in range(grid.active_cells)]).T
    if "MAPAXES" in arrays:
        x, y = on_map(x, y, arrays["MAPAXES"].tolist())
    return x, y, -depth, EclFile(name[:-5] + "INIT")["PERMX"]


READERS = {"asc": read_raster, "npf": read_modflow, "vti": read_vtk, "vtr": read_vtk, "vtu": read_vtk,
           "npz": read_npz, "gslib": read_gslib, "grdecl": read_grdecl, "EGRID": read_egrid}


def read():
    found = {}
    for extension, reader in READERS.items():
        for name in glob.glob("*." + extension):
            parts = [None if part is None else np.ravel(part).tolist() for part in reader(name)]
            found[name] = dict(zip(["east", "north", "elevation", "k"], parts))
    return found


print(json.dumps(write() if sys.argv[1] == "write" else read()))
