"""Writing an upload by command, and reading it back."""

from xml.etree import ElementTree

from fieldkit.cli import run

NAMESPACE = {"": "urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19"}
STICKER = {"marks": {"sticker": "00000000017", "on_instrument": True}}


def export(path, *arguments):
    return run(["arshin", *arguments, "-o", str(path), "--cipher", "АБВ"])


def results(path):
    return ElementTree.parse(path).getroot().findall("result", NAMESPACE)


def text(result, name):
    return result.findtext(f".//{name}", None, NAMESPACE)


def numbers(path):
    """The protocol's number of each record in the file."""
    return [text(one, "additional_info").split(";")[0].split()[-1] for one in results(path)]
