"""The curve `dxf` on files that ezdxf writes, against closed formulas and ezdxf's own curves."""
import math
import os
import random
import sys
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.math import Vec3, rational_bspline_from_arc

sys.path.append(str(Path(__file__).resolve().parent.parent / "cli"))
from support import CommandTest  # noqa: E402

THOROUGH = bool(os.environ.get("IFE_THOROUGH"))
BELOW = {"extrusion": (0, 0, -1)}

# With u = x + SLANT y, a region's mean tells where it lies.
SLANT = 0.618
PROBLEM = f"""
[domain]
x = -20, 20
y = -20, 20
cells = 13
[background]
beta = 1
[boundary]
dirichlet = x + {SLANT}*y
[region a]
beta = 1
curve = dxf
file = d.dxf
"""


def spline_measures(spline):
    """By Green's theorem: the area that a closed spline surrounds, and the integral of u."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    knots = sorted(set(spline.knots()[spline.degree:spline.count + 1]))
    total = np.zeros(2)
    for low, high in zip(knots, knots[1:]):
        for node, weight in zip(nodes, weights):
            p, v = spline.derivative(low + (high - low) * (node + 1) / 2, n=1)
            step = weight * (high - low) / 2 * v.y
            total += step * np.array([p.x, p.x * (p.x / 2 + SLANT * p.y)])
    return total * np.sign(total[0])


def polygon_measures(points):
    x, y = np.array([(p.x, p.y) for p in points]).T
    cross = x * np.roll(y, -1) - y * np.roll(x, -1)
    u = x + SLANT * y
    total = np.array([cross.sum() / 2, (cross * (u + np.roll(u, -1))).sum() / 6])
    return total * np.sign(total[0])


def add_plate(layout, **attributes):
    """A 10 by 6 plate with one corner rounded, one bitten off, and a hole. Returns its area."""
    quarter = math.tan(math.pi / 8)
    corners = [(0, 0, 0), (8, 0, quarter), (10, 2, 0), (10, 5, -quarter), (9, 6, 0), (0, 6, 0)]
    layout.add_polyline2d(corners, format="xyb", close=True, dxfattribs=attributes)
    layout.add_circle((3, 2), 1.5, dxfattribs=attributes)
    return 60 - (4 - math.pi) - math.pi / 4 - 2.25 * math.pi


class Drawings(CommandTest):
    def setUp(self):
        super().setUp()
        self.start()

    def start(self, version="R2010"):
        self.doc = ezdxf.new(version)
        self.model = self.doc.modelspace()

    def save(self):
        self.doc.saveas(self.folder / "d.dxf")
        return self.folder / "d.dxf"

    def measures(self, keys="", warning=None, save=True):
        if save:
            self.save()
        results = self.json("solve", self.problem(PROBLEM + keys), "--threads", 1)
        doubts = [text for text in results["warnings"] if "d.dxf" in text]
        self.assertEqual(len(doubts), 1 if warning else 0, doubts)
        if warning:
            self.assertIn(warning, doubts[0])
        region = results["regions"]["a"]
        return np.array([region["area"], region["area"] * region["mean"]])

    def expect(self, measures, **options):
        found = self.measures(**options)
        self.assertAlmostEqual(found[0] / measures[0], 1, delta=1e-13)
        self.assertAlmostEqual(found[1] / found[0], measures[1] / measures[0], delta=1e-9)

    def expect_area(self, area, **options):
        self.assertAlmostEqual(self.measures(**options)[0] / area, 1, delta=1e-13)

    def test_every_version_among_annotations(self):
        for version in ("R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"):
            self.start(version)
            area = add_plate(self.model)
            self.model.add_text("0")
            self.model.add_point((1, 1))
            self.model.add_linear_dim((0, 8), (0, 6), (9, 6)).render()
            self.doc.layout().add_line((0, 0), (5, 5))
            self.doc.blocks.new("UNUSED").add_3dface([(0, 0), (1, 0), (1, 1)])
            if version != "R12":
                self.model.add_mtext("EOF\nENDSEC")
                self.model.add_leader([(0, 0), (3, 3)])
            self.expect_area(area)
        self.expect_area(area / 16, keys="scale = 1/4")

    def test_encodings_and_line_ends(self):
        for version, page, name in (("R12", "cp1252", "Außen"), ("R2000", "cp1251", "Контур"),
                                    ("R2004", "cp932", "外形表"), ("R2000", "cp1252", "Ωж 外"),
                                    ("R2018", "cp1251", "Контур ß")):
            self.start(version)
            self.doc.encoding = page
            area = add_plate(self.model, layer=name)
            self.model.add_line((0, 0), (1, 1))
            self.expect_area(area, keys=f"layer = {name}")
        text = self.save().read_text(encoding="utf-8")
        for encoding, ending in (("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"),
                                 ("utf-32", "\n"), ("utf-8", "\r"), ("utf-8", " \r\r\n")):
            (self.folder / "d.dxf").write_bytes(text.replace("\n", ending).encode(encoding))
            self.expect_area(area, keys=f"layer = {name}", save=False)
        self.doc.saveas(self.folder / "d.dxf", fmt="bin")
        self.refused("binary DXF", "solve", "problem.ini")

    def test_entities_chain_in_any_order_and_direction(self):
        """A star whose every side is a random kind of entity, drawn either way, some twice."""
        for seed in range(200 if THOROUGH else 8):
            chance = random.Random(seed)
            self.start()
            corners = [Vec3.from_angle(k * math.tau / 9, chance.uniform(12, 16)) for k in range(9)]
            area = polygon_measures(corners)[0]
            sides = list(zip(corners, corners[1:] + corners[:1]))
            for a, b in chance.sample(sides, len(sides)):
                bulge = chance.choice([0, 1, 1, -1]) * chance.uniform(0.02, 0.3)
                if bulge:
                    angle = 4 * math.atan(bulge)
                    radius = a.distance(b) / 2 / math.sin(angle / 2)
                    area += radius**2 * (angle - math.sin(angle)) / 2
                kind = chance.randrange(5)
                for _ in range(chance.choice([1, 1, 2])):
                    side = chance.choice([(a, b, bulge), (b, a, -bulge)])
                    self.add_side(*side, kind, below=chance.random() < 0.5)
            self.expect_area(area)

    def add_side(self, a, b, bulge, kind, below):
        if not bulge:
            self.model.add_line(a, b, dxfattribs=BELOW if below else {})
            return
        center, start, end, radius = ezdxf.math.bulge_to_arc(a, b, bulge)
        start, end = math.degrees(start), math.degrees(end)
        flip, plane = (-1, BELOW) if below else (1, {})
        if kind < 2:
            add = self.model.add_polyline2d if kind else self.model.add_lwpolyline
            add([(flip * a.x, a.y, flip * bulge), (flip * b.x, b.y, 0)], "xyb", dxfattribs=plane)
        elif kind == 2:
            angles = (180 - end, 180 - start) if below else (start, end)
            self.model.add_arc((flip * center.x, center.y), radius, *angles, dxfattribs=plane)
        elif kind == 3:
            angles = np.radians((-end, -start) if below else (start, end))
            self.model.add_ellipse(center, (radius, 0), 1, *angles, dxfattribs=plane)
        else:
            arc = rational_bspline_from_arc(Vec3(center), radius, start, end)
            self.model.add_spline().apply_construction_tool(arc)

    def test_half_an_ellipse_from_above_and_below(self):
        for side, plane in ((1, {}), (-1, BELOW)):
            self.start()
            self.model.add_ellipse((1, 2), (8, 6), 0.3, 0, math.pi, dxfattribs=plane)
            self.model.add_line((9, 8), (-7, -4))
            middle = Vec3(1, 2) + side * Vec3(-6, 8) * 0.3 * 4 / (3 * math.pi)
            self.expect(15 * math.pi * np.array([1, middle.x + SLANT * middle.y]))

    def test_splines_of_any_degree_weights_and_knots(self):
        chance = random.Random(14)
        for degree in (1, 2, 3, 5, 11):
            count = degree + 8
            ring = [Vec3.from_angle(k * math.tau / count, chance.uniform(12, 17))
                    for k in range(count)]
            weights = [chance.uniform(0.5, 2) for _ in ring]
            steps = [chance.uniform(0.5, 2) for _ in ring]
            for periodic in (False, True):
                self.start()
                wrap = degree if periodic else 1
                if periodic:
                    knots = np.cumsum([0] + (3 * steps)[:count + 2 * degree])
                else:
                    inner = np.cumsum([0] + steps[:count + 1 - degree])
                    knots = np.pad(inner, degree, mode="edge")
                spline = self.model.add_rational_spline(
                    ring + ring[:wrap], weights + weights[:wrap], degree, knots.tolist())
                spline.dxf.flags |= 3 * periodic
                self.expect(spline_measures(spline.construction_tool()))

    def test_splines_through_fit_points(self):
        points = [(0, 0), (9, -2), (14, 5), (6, 12), (-3, 7), (0, 0)]
        spline = self.model.add_spline(points)
        spline.dxf.start_tangent, spline.dxf.end_tangent = (2, -1, 0), (0, -1, 0)
        self.expect(spline_measures(spline.construction_tool()))
        # The periodic spline through a square has 1.525 times its area.
        self.start()
        self.model.add_spline([(0, 0), (10, 0), (10, 10), (0, 10)]).closed = True
        self.expect_area(152.5, warning="only fit points")
        # With natural ends, y = 3 (3 t - t^3) / 2 over each half of the base.
        self.start()
        self.model.add_spline([(-4, 0), (0, 3), (4, 0)])
        self.model.add_line((-4, 0), (4, 0))
        self.expect_area(15, warning="only fit points")

    def outlines(self, entities):
        """As ezdxf places them."""
        for entity in entities:
            if entity.dxftype() != "INSERT":
                yield [Vec3(p) for p in entity.vertices_in_wcs()]
                continue
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                for points in self.outlines(copy.block()):
                    yield list(copy.matrix44().transform_vertices(points))

    def test_nested_blocks_are_placed_as_ezdxf_places_them(self):
        for seed in range(100 if THOROUGH else 6):
            chance = random.Random(seed)
            self.start()
            layout = self.model
            for name, spacing in (("OUTER", 9), ("INNER", 2)):
                attributes = {axis + "scale": chance.choice([-1, 1]) * chance.uniform(0.6, 1)
                              for axis in "xyz"}
                attributes.update(chance.choice([{}, BELOW]), rotation=chance.uniform(-400, 400))
                insert = layout.add_blockref(name, (chance.random(), chance.random()), attributes)
                insert.grid((2, chance.choice([1, 2])), (spacing, -spacing))
                layout = self.doc.blocks.new(name, base_point=(chance.random(), chance.random()))
            layout.add_lwpolyline([(0, 0), (1, 0.2), (0.3, 0.8)], close=True,
                                  dxfattribs=chance.choice([{}, BELOW]))
            self.expect(sum(polygon_measures(points) for points in self.outlines(self.model)))

    def test_arcs_in_a_sheared_block_stay_true(self):
        area = add_plate(self.doc.blocks.new("PLATE"))
        self.doc.blocks.new("TURNED").add_blockref("PLATE", (0, 0), {"rotation": 30})
        self.model.add_blockref("TURNED", (1, 1), {"xscale": -1.5, "yscale": 0.5})
        self.expect_area(0.75 * area)

    def test_layer_0_in_a_block_takes_the_layer_of_its_reference(self):
        inner = self.doc.blocks.new("INNER")
        inner.add_circle((0, 0), 1)
        inner.add_circle((0, 5), 1.5, dxfattribs={"layer": "Own"})
        self.doc.blocks.new("OUTER").add_blockref("INNER", (0, 0))
        self.model.add_blockref("OUTER", (-10, 0), {"layer": "A"})
        self.model.add_blockref("OUTER", (0, 0), {"layer": "B", "xscale": 2})
        self.model.add_blockref("INNER", (10, 0), {"xscale": 3})
        for layers, area in (("a", 1), ("B", 2), ("0", 3), ("OWN", 13.5), ("A, 0", 4)):
            self.expect_area(area * math.pi, keys=f"layer = {layers}")
        self.expect_area(19.5 * math.pi)

    def test_thousands_of_holes(self):
        self.doc.blocks.new("HOLE").add_circle((0, 0), 0.2)
        self.model.add_blockref("HOLE", (-14.7, -14.7)).grid((50, 50), (0.6, 0.6))
        self.model.add_lwpolyline([(-16, -16), (16, -16), (16, 16), (-16, 16)], close=True)
        self.save()
        results = self.json("solve", self.problem(PROBLEM), "--threads", 1, "--cells", 100)
        self.assertAlmostEqual(results["regions"]["a"]["area"], 1024 - 100 * math.pi, delta=1e-9)

    def test_q4_keeps_its_order_on_an_ellipse_of_arcs_and_splines(self):
        """u = g (1 + x y + sin 3 x) / beta, where g = 0 on the ellipse."""
        block = self.doc.blocks.new("DISC")
        block.add_arc((0, 0), 1, 20, 130)
        block.add_spline().apply_construction_tool(rational_bspline_from_arc(Vec3(), 1, 130, 20))
        self.model.add_blockref("DISC", (0, 0), {"xscale": 0.7, "yscale": 0.45})
        self.save()
        u = "((x/0.7)^2 + (y/0.45)^2 - 1)*(1 + x*y + sin(3*x))"
        problem = self.problem(
            f"[domain]\nx = -1, 1\ny = -1, 1\ncells = 8\n[boundary]\ndirichlet = exact\n"
            f"[background]\nbeta = 1\nexact = {u}\nsource = exact\n"
            f"[region a]\ncurve = dxf\nfile = d.dxf\nbeta = 10\nexact = {u}/10\n"
            "source = exact\n")
        errors = [self.json("solve", problem, "--element", "q4", "--cells", cells, "--threads", 1)
                  ["errors"]["solution"]["l2"] for cells in (16, 32)]
        self.assertGreater(math.log2(errors[0] / errors[1]), 4.7)
