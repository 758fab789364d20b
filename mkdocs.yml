# `make docs` builds site/, which opens from the disk and needs no network.
site_name: windopt
site_description: Wind-farm layout optimisation on pymoo
strict: true
exclude_docs: |
  /theme/*.py
  __pycache__/
not_in_nav: /repository/
validation:
  omitted_files: warn
  unrecognized_links: warn
  absolute_links: warn
  anchors: warn

theme:
  name: material
  font: false
  icon: {logo: material/wind-turbine}
  palette: {primary: blue grey, accent: blue}
  features: [content.code.copy, navigation.footer]
extra_css: [theme/manual.css]
extra:
  generator: false
  polyfills: [theme/iframe-worker.js]  # under this name, the offline plugin fetches none

hooks: [docs/theme/hooks.py]
plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_options: {warn_unknown_params: false}  # some arguments are pymoo's
            docstring_section_style: list
            extensions: [docs/theme/declared_keys.py]
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_source: false
markdown_extensions:
  - md_in_html
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

nav:
  - Home: index.md
  - tutorial.md
  - How to:
      - how-to/describe-your-site.md
      - how-to/wind-and-turbine-files.md
      - how-to/onshore.md
      - how-to/offshore.md
      - how-to/limits-and-objectives.md
      - how-to/choose-a-layout.md
      - how-to/improve-a-layout.md
      - how-to/stop-and-resume.md
      - how-to/compare-algorithms.md
      - how-to/use-pymoo.md
      - how-to/extend.md
  - Course: []  # the hooks add the notebooks
  - Reference:
      - glossary.md
      - install.md
      - command-line.md
      - files.md
      - File formats:
          - formats/tables.md
          - formats/wind.md
          - formats/turbines.md
          - formats/sites.md
          - formats/grids.md
      - run-folders.md
      - models.md
      - algorithms.md
      - benchmarks.md
      - papers.md
      - architecture.md
  - Python API:  # the hooks add a page of docstrings for each package
      - Public names: api.md
