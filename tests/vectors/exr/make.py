"""Writes these files with OpenImageIO, and so with OpenEXR itself. tests/media/exr.test.ts has the same formulas."""
import numpy as np
import OpenImageIO as oiio

WIDTH, HEIGHT = 43, 37
y, x = np.mgrid[:HEIGHT, :WIDTH]
CHANNELS = {
    "R": ("half", x / 64), "G": ("half", y / 16), "B": ("half", (x + y) % 16 / 16), "A": ("half", 1.0 * (x > 20)),
    "diffuse.R": ("half", y / 64), "diffuse.G": ("half", x / 128), "diffuse.B": ("half", 0 * x + 0.25),
    "Y": ("float", (x + y) / 128), "Z": ("float", 2 + x / 8 + y * y / 4), "id": ("uint", x // 8 + 1000 * (y // 8)),
}


def part(names, compression, tile=0, name=None):
    spec = oiio.ImageSpec(WIDTH, HEIGHT, len(names), "float")
    spec.channelnames = names
    spec.channelformats = [oiio.TypeDesc(CHANNELS[each][0]) for each in names]
    spec.tile_width = spec.tile_height = tile
    spec.attribute("compression", compression)
    if name:
        spec.attribute("oiio:subimagename", name)
    # OpenImageIO scales floats to the range of a whole-number type.
    planes = [CHANNELS[each][1] / (2**32 - 1 if CHANNELS[each][0] == "uint" else 1) for each in names]
    return spec, np.ascontiguousarray(np.dstack(planes), dtype=np.float64)


def write(path, *parts):
    output = oiio.ImageOutput.create(path)
    assert output.open(path, tuple(spec for spec, _ in parts))
    for index, (spec, pixels) in enumerate(parts):
        assert index == 0 or output.open(path, spec, "AppendSubimage")
        assert output.write_image(pixels)
    output.close()


for compression in ("rle", "zips", "zip", "piz", "pxr24", "b44", "b44a", "dwaa", "dwab"):
    write(f"{compression}.exr", part(list(CHANNELS), compression))
write("tiled-piz.exr", part(["R", "Z"], "piz", 16))
write("tiled-dwaa.exr", part(["R", "G", "B", "Z"], "dwaa", 32))
write("parts.exr", part(["R", "G", "B"], "dwaa", name="rgba"), part(["Z"], "zip", name="depth"))
spec, pixels = part(["Z"], "zip")
spec.x, spec.y, spec.full_x, spec.full_y, spec.full_width, spec.full_height = -3, 5, 0, 0, 48, 32
write("overscan.exr", (spec, pixels))
# Only for OpenEXR 3.3 or later to compress: exrmetrics -z dwaa --convert -o layers-dwaa.exr plain.exr
CHANNELS.update({"AO." + each: CHANNELS["diffuse." + each] for each in "RGB"})
write("plain.exr", part(["R", "G", "B", "AO.R", "AO.G", "AO.B"], "zip"))
