import pytest

from tests.jobs import judged


def sources(figures, start, **more):
    return [
        {"name": f"{n}.cdf", "sha256": f"{start + n:064x}", "injection": n, "figures": figures}
        | more
        for n in range(1, 6)
    ]


def with_sources(first, later):
    return judged(
        "pgc5009", {"detectors.0.first.sources": first, "detectors.0.later.sources": later}
    )


@pytest.mark.parametrize(
    ("first", "later", "remarks"),
    [
        (sources("ours", 0), sources("ours", 10), []),
        (sources("vendor", 0), None, []),
        (sources("ours", 0), sources("vendor", 10), ["note.mixed_figures"]),
        (sources("ours", 0)[:4], sources("ours", 10), ["note.mixed_figures"]),
        (sources("vendor", 0, signal_unit="1 mV"), None, ["note.unit_assumed"]),
        (sources("vendor", 0, doubts=["cut"])[:1], None, ["note.file_cut"]),
    ],
)
def test_what_was_taken_on_trust_is_remarked_in_the_protocol(first, later, remarks):
    findings = with_sources(first, later)
    assert [remark.values["text"].code for remark in findings.remarks] == remarks
    assert findings.verdict == "fit"


@pytest.mark.parametrize(
    "later", [sources("ours", 4), sources("ours", 10, flags=["clipped"])], ids=["again", "clipped"]
)
def test_a_file_used_twice_or_a_clipped_peak_gives_no_verdict(later):
    assert with_sources(sources("ours", 0), later).verdict == "incomplete"


def test_a_dwarfed_peak_is_remarked_only_where_there_is_no_solvent():
    changes = {"detectors.0.first.sources": sources("vendor", 0, dwarfed=True)}
    (remark,) = judged("pgc5009", changes).remarks
    assert remark.values["text"].values["numbers"] == [1, 2, 3, 4, 5]
    assert judged("gost", changes).remarks == ()


@pytest.mark.parametrize(("channel", "remarks"), [("", ["note.shared_signal"]), ("B", [])])
def test_one_signal_used_for_two_detectors_is_remarked(channel, remarks):
    changes = {
        "detectors.0.first.sources": sources("vendor", 0),
        "detectors.1.first.sources": sources("vendor", 0, channel=channel),
    }
    assert [one.values["text"].code for one in judged("jetchrom", changes).remarks] == remarks
