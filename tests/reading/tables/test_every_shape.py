"""One instance, written in every shape by the libraries that users write with, is one instance."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["X", "Y", "Z", "lat", "North Gate", "Zürich", "St. Mary's", "from", "Stop 7", "id", "A 1"]
DIALECTS = [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}, {"sep": "|"}, {"quoting": 1}]
SEEDS = range(12)


def draw(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(5, 11))
    labels = [
        rng.permutation(NAMES)[:n].tolist(),
        range(n),
        range(1, n + 1),
        range(10, 10 * n + 1, 10),
    ]
    return rng, list(labels[seed % 4]), DIALECTS[seed % 5]


def workbook(frame, **options):
    data = io.BytesIO()
    frame.to_excel(data, **options)
    return data.getvalue()


def assert_all_read(save, files, expected, read):
    for shape, content in files.items():
        assert read(save(f"{shape}.txt", content)).fingerprint == expected.fingerprint, shape


@pytest.mark.parametrize("seed", SEEDS)
def test_costs(save, seed):
    rng, labels, dialect = draw(seed)
    n = len(labels)
    upper = np.triu(rng.permutation(n * n).reshape(n, n) + 2, 1) * [1, 0.25, 12.5][seed % 3]
    square = pd.DataFrame(upper + upper.T, labels, labels)
    below = np.tri(n, k=-1, dtype=bool)
    pairs = square.rename_axis(index="from", columns="to").stack().rename("km").reset_index()
    rows = square.to_numpy().tolist()

    def ragged(part, labelled=False):
        cells = ([labels[i]] * labelled + part(i, row) for i, row in enumerate(rows))
        return "\n".join("\t".join(map(str, some)) for some in cells)

    files = {
        "square": square.to_csv(**dialect),
        "titled": "Road distances from X to Y\n\n" + square.to_csv(index_label="to", **dialect),
        "no index": square.to_csv(index=False, **dialect),
        "no header": square.to_csv(header=False, **dialect),
        "bare": square.to_csv(header=False, index=False, **dialect),
        "counted": f"{n}\n" + square.to_csv(header=False, index=False, sep=" "),
        "default labels": pd.DataFrame(rows).to_csv(**dialect),
        "default header": pd.DataFrame(rows).to_csv(index=False, **dialect),
        "default index": square.reset_index(drop=True).to_csv(**dialect),
        "reset index": square.reset_index(names="place").to_csv(**dialect),
        "lower, no index": square.mask(below.T).to_csv(index=False, **dialect),
        "upper, cut off": square.where(below.T).iloc[:-1, 1:].to_csv(**dialect),
        "bare, no diagonal": square.mask(np.eye(n, dtype=bool)).to_csv(
            header=False, index=False, na_rep="NA", **dialect
        ),
        "no corner": square.to_csv(index_label=False, quoting=2, sep=" "),
        "shuffled columns": square[labels[::-1]].to_csv(**dialect),
        "printed": square.to_string(),
        "no diagonal": square.mask(np.eye(n, dtype=bool)).to_csv(na_rep="-", **dialect),
        "lower": square.where(below).to_csv(**dialect),
        "lower with zeros": square.where(below, 0).to_csv(**dialect),
        "upper": square.mask(below).to_csv(**dialect),
        "upper with NA": square.where(below.T).to_csv(na_rep="NA", **dialect),
        "bare upper": square.where(below.T).to_csv(header=False, index=False, **dialect),
        "lower as R prints": square.where(below).iloc[1:, :-1].to_csv(**dialect),
        "ragged lower": ragged(lambda i, row: row[: i + 1]),
        "ragged lower, strict": ragged(lambda i, row: row[:i]),
        "ragged lower, labelled": "Title\n" + ragged(lambda i, row: row[: i + 1], labelled=True),
        "ragged upper": ragged(lambda i, row: row[i:]),
        "ragged upper, strict": ragged(lambda i, row: row[i + 1 :]),
        "pairs": pairs.to_csv(**dialect),
        "pairs once": pairs[below.T.ravel()].to_csv(index=False, **dialect),
        "pairs below": pairs[below.ravel()].to_csv(index=False, **dialect),
        "pairs by QGIS": pairs.query("km > 0")
        .sort_values("km")
        .sort_values("from", key=lambda ends: ends.map(labels.index), kind="stable")
        .to_csv(index=False, header=["InputID", "TargetID", "Distance"], **dialect),
        "stacked": square.stack().to_csv(**dialect),
        "pairs printed": pairs.to_string(index=False, col_space=12),
    }
    if seed < 2:
        files |= {
            "book": workbook(square, startrow=2, startcol=1),
            "book of pairs": workbook(pairs),
        }
    assert_all_read(save, files, Instance.from_matrix(rows, 2), lambda path: load(path, 2))


@pytest.mark.parametrize("seed", SEEDS)
def test_points(save, seed):
    rng, labels, dialect = draw(seed)
    xy = rng.integers(200, 8000, (len(labels), 2)) + 0.25
    frame = pd.DataFrame({"Stop no.": labels, "X": xy[:, 0], "Y": xy[:, 1], "Load kg": 7})
    wkt = [f"POINT ({x} {y})" for x, y in xy]
    files = {
        "plain": frame.to_csv(index=False, **dialect),
        "indexed": frame.to_csv(**dialect),
        "bare": frame[["X", "Y"]].to_csv(index=False, header=False, **dialect),
        "unnamed and indexed": pd.DataFrame(xy).to_csv(**dialect),
        "unnamed, reset index": pd.DataFrame(xy).reset_index().to_csv(index=False, **dialect),
        "sp": frame.to_csv(header=["ID", "coords.x1", "coords.x2", "n"], **dialect),
        "ArcGIS": frame.to_csv(header=["OBJECTID", "POINT_X", "POINT_Y", "n"], **dialect),
        "printed": frame.to_string(),
        "printed without index": frame.to_string(index=False),
        "printed from X": frame.iloc[:, 1:].to_string(),
        "write.table": frame.rename(index=lambda i: str(i + 1)).to_csv(
            index_label=False, quoting=2, sep=" "
        ),
        "Markdown": frame.to_markdown(index=False),
        "WKT": pd.DataFrame({"WKT": wkt, "name": labels}).to_csv(index=False, **dialect),
    }
    if seed < 2:
        files["book"] = workbook(frame, startrow=3, startcol=2)
    assert_all_read(save, files, Instance.from_coordinates(xy, 2), lambda path: load(path, 2))


@pytest.mark.parametrize("seed", SEEDS)
def test_degrees(save, seed):
    rng, labels, dialect = draw(seed)
    xy = (rng.random((len(labels), 2)) + np.array([-71, 42])).round(5)
    frame = pd.DataFrame({"name": labels, "x": xy[:, 0], "y": xy[:, 1]})
    headers = [
        ["stop_id", "stop_lon", "stop_lat"],
        ["occurrenceID", "decimalLongitude", "decimalLatitude"],
        ["id", "X (longitude)", "Y (latitude)"],
        ["id", "x_deg", "y_deg"],
        ["Ort", "Längengrad", "Breitengrad"],
        ["GEOID", "INTPTLONG", "INTPTLAT"],
        ["@id", "location.lng", "location.lat"],
        ["Site", "y (°E)", "x (°N)"],
        ["Site", "Longitude (°E)", "Latitude (°N)"],
    ]
    features = [
        {
            "type": "Feature",
            "properties": {"name": label},
            "geometry": {"type": "Point", "coordinates": [*point, 12.5][: 2 + seed % 2]},
        }
        for label, point in zip(labels, xy.tolist(), strict=True)
    ]
    files = {
        **{header[1]: frame.to_csv(index=False, header=header, **dialect) for header in headers},
        "twice": frame.assign(lat=frame.y, lon=frame.x).to_csv(**dialect),
        "with a system": frame.assign(crs="EPSG:4326").to_csv(**dialect),
        "GeoJSON": json.dumps({"type": "FeatureCollection", "features": features}),
    }
    expected = Instance.from_coordinates(xy, radius=20, distance="great-circle")
    assert_all_read(save, files, expected, lambda path: load(path, radius=20))


@pytest.mark.parametrize("seed", SEEDS)
def test_covers(save, seed):
    rng, labels, dialect = draw(seed)
    n = len(labels)
    xy = rng.integers(200, 8000, (n, 2))
    points = save("points.csv", pd.DataFrame(xy, labels, ["x", "y"]).to_csv(index_label="id"))
    flags = pd.DataFrame((rng.random((n, n)) < 0.3) | np.eye(n, dtype=bool), labels, labels)
    every = flags.rename_axis(index="vertex", columns="covers").stack().rename("d").reset_index()
    pairs = every[every.d].assign(d=3)
    lists = pairs.groupby("vertex").covers.agg(list)
    files = {
        "matrix": flags.astype(int).to_csv(**dialect),
        "truths": flags.to_csv(index_label="id", **dialect),
        "crosses": flags.map(lambda flag: "x" * flag).to_csv(**dialect),
        "bare matrix": flags.astype(float).to_csv(index=False, header=False, **dialect),
        "no index": flags.astype(int).to_csv(index=False, **dialect),
        "no header": flags.astype(int).to_csv(header=False, **dialect),
        "turned matrix": flags.T.astype(int).to_csv(index_label="covered by", **dialect),
        "with distances": pairs.to_csv(index=False, **dialect),
        "with an index": pairs.iloc[:, :2].to_csv(**dialect),
        "with an id": pairs.iloc[:, :2].to_csv(index_label="id", **dialect),
        "turned": pairs.iloc[:, 1::-1].to_csv(index=False, header=["id", "Covered by"], **dialect),
        "homes first": pairs.iloc[:, 1::-1].to_csv(index=False, header=["home", "stop"], **dialect),
        "from and to": "Who covers whom\n" + pairs.to_csv(header=["from", "to", "km"], **dialect),
        "every pair": every.to_csv(index=False, header=["from", "to", "covered"], **dialect),
        "lists in cells": lists.map(repr).to_csv(**dialect)
        if seed % 4
        else lists.map("; ".join).to_csv(),
    }
    if seed < 2:
        files |= {"book": workbook(flags.astype(int)), "book of pairs": workbook(pairs, startcol=1)}
    expected = load(points, cover=lists.to_dict())
    assert (expected.covers == flags.to_numpy()).all()
    assert_all_read(save, files, expected, lambda path: load(points, cover=path))
