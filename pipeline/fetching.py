"""Downloading the standard libraries, each file from a fixed commit and against its checksum."""

import csv
import fnmatch
import logging
from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import urlsplit

import pooch
import requests

from ..algorithms.errors import InputError, unknown
from ..algorithms.references import LIBRARY

BASE_URL = "https://raw.githubusercontent.com"
RETRIES = 2
_TIMEOUT_SECONDS = 30
_LISTED = 10
CREDITS = {
    "pmed": "J. E. Beasley, OR-Library (JORS 41, 1990); the instances are from Beasley (EJOR 21, 1985)",
    "gap": "J. E. Beasley, OR-Library; Cattrysse, Salomon and Van Wassenhove (1994); Osman (1995); Chu and Beasley "
    "(1997); Yagiura, Ibaraki and Glover (2004); Florian Fontan for the solutions",
    "scp": "Balas and Ho (1980); J. E. Beasley, OR-Library",
    "tsplib": "G. Reinelt, TSPLIB (ORSA Journal on Computing 3, 1991), and the contributors named in each file",
    "cvrp": "CVRPLIB (PUC-Rio); Augerat et al. (A, B, P); Christofides and Eilon (E); Fisher (F); Christofides et al. "
    "(M); Uchoa, Pecin, Pessoa, Poggi, Subramanian and Vidal (X; EJOR 257, 2017)",
}
_OTHER_NAMES = {"pmedian": "pmed", "set-cover": "scp", "tsp": "tsplib", "cvrplib": "cvrp"}


class Download(NamedTuple):
    file: str
    """Its place under the data folder."""
    sha256: str
    origin: str
    """Its place under the base address."""


def library_name(name: str) -> str:
    library = _OTHER_NAMES.get(name.lower(), name.lower())
    if library not in CREDITS:
        raise unknown("library", name, CREDITS)
    return library


def select(library: str, names: Sequence[str]) -> list[Download]:
    """The whole library, or the instances with these names or patterns, each with its published solution."""
    with LIBRARY.open(encoding="utf-8", newline="") as stream:
        files = [Download(**row) for row in csv.DictReader(stream) if row["file"].startswith(f"{library}/")]
    chosen = []
    for name in names:
        found = [
            file
            for file in files
            if any(fnmatch.fnmatchcase(own.lower(), name.lower()) for own in (_instance(file), Path(file.file).name))
        ]
        if not found:
            raise InputError(
                str(unknown(f"{library} instance", name, set(map(_instance, files)))).partition(" Choose")[0]
            )
        chosen += found
    return list(dict.fromkeys(chosen)) if names else files


def fetch(downloads: Sequence[Download], folder: Path, base_url: str, advance: Callable[[], None]) -> int:
    """Returns how many files were new. A file takes its name only once its checksum is right."""
    if urlsplit(base_url).scheme not in ("http", "https"):
        raise InputError(f"the base address must start with http:// or https://, not '{base_url}'")
    pooch.get_logger().setLevel(logging.ERROR)
    urls = {download.file: f"{base_url.rstrip('/')}/{download.origin}" for download in downloads}
    checksums = {download.file: download.sha256 for download in downloads}
    store = pooch.Pooch(folder, "", checksums, urls, retry_if_failed=RETRIES, allow_updates=False)
    faults: dict[str, str] = {}
    new, is_offline = 0, False
    for name, checksum, _ in downloads:
        try:
            if (folder / name).exists():
                if pooch.file_hash(folder / name) != checksum:
                    faults[name] = "a different file is there, and was left alone"
            elif is_offline:
                faults[name] = "not tried"
            else:
                store.fetch(name, downloader=pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS))
                new += 1
        except requests.HTTPError as error:
            assert error.response is not None
            faults[name] = f"the server answered {error.response.status_code}"
        except (requests.ConnectionError, requests.Timeout):
            faults[name], is_offline = "the server cannot be reached", True
        except requests.RequestException:
            faults[name] = "the transfer was cut"
        except ValueError:
            faults[name] = "wrong checksum"
        except OSError as error:
            raise InputError(f"cannot write {folder / name}: {error.strerror or error}") from None
        advance()
    if faults:
        raise InputError(_advice(faults, urls, folder))
    return new


def _instance(download: Download) -> str:
    return PurePosixPath(download.file).name.partition(".")[0].removesuffix("_solution")


def _advice(faults: dict[str, str], urls: dict[str, str], folder: Path) -> str:
    lines = [f"{len(faults)} of {len(urls)} files could not be fetched. Try again, or put them in place by hand:"]
    lines += [f"  {folder / name}  from  {urls[name]}  ({cause})" for name, cause in list(faults.items())[:_LISTED]]
    if len(faults) > _LISTED:
        lines.append(f"  and {len(faults) - _LISTED} more; --list prints every address and place")
    return "\n".join(lines)
