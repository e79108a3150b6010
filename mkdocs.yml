site_name: wavecol
site_dir: build/manual
use_directory_urls: false  # so that the pages open from the disk, with no server
hooks: [docs/repository_links.py, docs/formulas.py]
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
  highlightjs: false  # the theme would fetch it from the network
extra_css: [manual.css]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/docstrings.py]
            filters: ["!^_"]
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_labels: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            docstring_options: {warn_missing_types: false}

markdown_extensions:
  - attr_list
  - mkdocs-click
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences:
      custom_fences:  # for docs/formulas.py
        - {name: math, class: formula, format: !!python/name:pymdownx.superfences.fence_div_format ""}
  - toc: {permalink: true, toc_depth: 3}
