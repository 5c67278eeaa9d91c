from tests.jobs import sealed


def sealed_in(store, year, name="gost", changes=None):
    """The made-up job, concluded on 14 May of another year."""
    moved = {
        "date": f"{year}-05-14",
        "standards.0.valid_until": f"{year}-12-31",
        "conditions.0.at": f"{year}-05-12T09:30:00+03:00",
        "conditions.1.at": f"{year}-05-14T10:00:00+03:00",
    }
    if name not in ("control", "accuracy"):
        moved["detectors.0.first.at"] = f"{year}-05-12T10:00:00+03:00"
        moved["detectors.0.later.at"] = f"{year}-05-14T10:30:00+03:00"
    return sealed(store, name, moved | (changes or {}))
