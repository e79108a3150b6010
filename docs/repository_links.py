"""A hook of MkDocs. The pages are written to be read in the repository, so some of their links lead out of docs/.

This brings what they lead to into the site: the pages at the top of the repository, and a page for each source file.
A link to a file that does not exist is left for MkDocs to refuse.
"""

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
TOP_PAGES = "README.md", "CONTRIBUTING.md"
_LINKED_FILE = re.compile(r"(?<=\]\()[\w./-]+(?=[#)])")


def address(path: Path) -> str:
    """Where a file of the repository is in the site."""
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    name = path.relative_to(ROOT).as_posix()
    return name if name in TOP_PAGES else f"source/{name}.md"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    def add(path: Path, text: str) -> None:
        files.append(File.generated(config, address(path), content=text))

    def relink(page: Path, link: str) -> str:
        if not (target := (page.parent / link).resolve()).is_file():
            return link
        if files.get_file_from_path(address(target)) is None:
            name, code = target.relative_to(ROOT).as_posix(), target.read_text(encoding="utf-8")
            add(target, f"# {name}\n\n````{target.suffix[1:]}\n{code}````\n")
        return Path(os.path.relpath(address(target), Path(address(page)).parent)).as_posix()

    for name in TOP_PAGES:
        add(ROOT / name, (ROOT / name).read_text(encoding="utf-8"))
    for file in list(files.documentation_pages()):
        page = (ROOT if file.src_uri in TOP_PAGES else DOCS) / file.src_uri
        file.content_string = _LINKED_FILE.sub(lambda link, page=page: relink(page, link[0]), file.content_string)
    return files
