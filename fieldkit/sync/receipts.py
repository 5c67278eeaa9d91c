"""Which records have a checked copy elsewhere. If this is lost, the next sync learns it again."""

from pathlib import Path

from fieldkit.store.cache import read_cache, write_cache
from fieldkit.store.folder import Store

_CACHE = "receipts"


def has_deliveries(home: Path) -> bool:
    """Whether `deliveries.collect`, which is slow to load, may have anything to do."""
    return any((home / "exchange").glob("[!.]*"))


def synced_digests(store: Store) -> set[str]:
    """The digests of records that were read back from some target, with their files."""
    return set().union(*read_cache(store.home, _CACHE).values())


def receipts_of(store: Store, target: str) -> set[str]:
    return set(read_cache(store.home, _CACHE).get(target, ()))


def keep_receipts(store: Store, target: str, digests: set[str]) -> None:
    """Replace what is known of one target: a copy that has gone from it no longer counts."""
    receipts = read_cache(store.home, _CACHE)
    if set(receipts.get(target, ())) != digests:
        write_cache(store.home, _CACHE, receipts | {target: sorted(digests)})
