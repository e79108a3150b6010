site_name: wavecol
site_dir: build/manual
use_directory_urls: false  # so that the pages open from the disk, with no server
hooks: [docs/repository_links.py]
exclude_docs: |
  *.py
  __pycache__/

# Any warning fails the build, and each kind of broken link is a warning.
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: source/

nav:
  - wavecol: README.md
  - Tutorials: [planning.md, gerad.md, engine.md]
  - Methods:
      - methods.md
      - methods/rwa.md
      - methods/protection.md
      - methods/rsa.md
      - methods/design.md
      - methods/colouring.md
      - methods/topology.md
  - Reference:
      - problems.md
      - input.md
      - flexible-grid.md
      - output.md
      - gnpy.md
      - files.md
      - batches.md
      - simulation.md
      - api.md
      - reference/commands.md
      - reference/wavecol.md
      - reference/cg.md
      - reference/other-packages.md
  - benchmarks.md
  - CONTRIBUTING.md

theme:
  name: readthedocs

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/docstring_examples.py]
            filters: ["!^_"]
            show_root_heading: true
            show_source: false
            show_if_no_docstring: true
            show_signature_annotations: true
            docstring_options: {warn_missing_types: false}

markdown_extensions:
  - attr_list
  - mkdocs-click
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight: {use_pygments: false}  # the theme does it
  - pymdownx.superfences:
      custom_fences:
        - name: math
          class: arithmatex
          format: !!python/object/apply:pymdownx.arithmatex.arithmatex_fenced_format {kwds: {mode: generic}}
  - toc: {permalink: true, toc_depth: 3}

extra_javascript:
  - https://cdn.jsdelivr.net/npm/mathjax@3/es5/tex-mml-chtml.js
