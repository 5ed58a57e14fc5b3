# `make site` builds this into site/.
site_name: routelens
site_description: A vehicle-routing solver that learns what good solutions look like, and explains it

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# The pages open straight from the disk, and ask no other host for anything. Search needs a
# web server: the plugin `offline` would do without one, but loads a script from another host.
use_directory_urls: false
theme:
  name: material
  font: false
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
extra_css:
  - site.css

hooks:
  - .ci/site_hook.py
watch:
  - README.md

markdown_extensions:
  - admonition
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # The same anchors as on GitHub, so that a link works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          # `make site` links each package into a folder called routelens here.
          paths: [.venv/docs/sources]
          options:
            docstring_style: numpy
            docstring_section_style: list
            allow_inspection: false
            extensions: [dataclasses, .ci/site_api.py]
            filters: ["!^_"]
            inherited_members: true
            members_order: alphabetical
            merge_init_into_class: true
            separate_signature: true
            line_length: 80
            show_attribute_values: false
            show_bases: false
            show_labels: false
            show_if_no_docstring: true
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - Planning:
      - planning.md
      - dispatching.md
      - tables.md
      - roads.md
      - fleets.md
  - Interfaces:
      - command-line.md
      - python.md
      - vroom.md
      - formats.md
      - outputs.md
  - Research:
      - features.md
      - learning.md
      - pairs.md
      - benchmarks.md
      - benchmarking.md
      - reproducing.md
  - Methods:
      - guided: methods/guided.md
      - ms: methods/ms.md
      - sisr: methods/sisr.md
      - alns: methods/alns.md
  - API reference:
      - routelens.data: api/data.md
      - routelens.features: api/features.md
      - routelens.solver: api/solver.md
      - routelens.learning: api/learning.md
  - Development:
      - architecture.md
