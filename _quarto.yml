# `make docs` copies the notebooks into _proc/ as readers should see them, and renders them with
# this file: see tools/website.py. A new notebook in a folder below needs no entry here.
project:
  type: website
  output-dir: _docs

execute:
  enabled: false  # the pages show the stored outputs

format:
  html:
    theme: [default, website.scss]  # most other themes fetch a font from the web
    html-math-method: mathml        # and so does MathJax
    toc: true
    toc-depth: 3
    code-summary: Show the code
    fig-cap-location: bottom
    grid: {sidebar-width: 260px, body-width: 900px, margin-width: 190px}

website:
  title: ecsim
  description: How similar two clusterings are, and where they differ
  page-navigation: true
  bread-crumbs: false
  navbar:
    search: true
    left:
      - {text: Course, href: tutorials/index.ipynb}
      - {text: How-to, href: howto/index.qmd}
      - {text: Gallery, href: gallery/index.qmd}
      - {text: Studies, href: studies/index.ipynb}
      - {text: Reference, href: reference/functions.ipynb}
      - {text: Internals, href: reference/tour.ipynb}
  sidebar:
    - id: course
      contents:
        - {text: The course, href: tutorials/index.ipynb}
        - {text: 1. The measure from scratch, href: tutorials/from_scratch.ipynb}
        - {text: 2. A first comparison, href: tutorials/first_comparison.ipynb}
        - {text: 3. Where ARI and NMI mislead, href: tutorials/biases.ipynb}
        - {text: 4. Chance, href: tutorials/chance.ipynb}
        - {text: 5. Overlaps and α, href: tutorials/overlaps.ipynb}
        - {text: 6. Hierarchies and r, href: tutorials/hierarchies.ipynb}
        - {text: 7. Soft clusterings, href: tutorials/soft.ipynb}
        - {text: 8. Choosing a resolution, href: tutorials/stability.ipynb}
        - {text: 9. Tracking, href: tutorials/tracking.ipynb}
        - {text: 10. Which measure to choose, href: tutorials/choosing.ipynb}
        - {text: "11. Is the difference real?", href: tutorials/significance.ipynb}
    - id: howto
      contents:
        - howto/index.qmd
        - auto: howto/*.ipynb
    - id: gallery
      contents:
        - gallery/index.qmd
        - auto: gallery/*.ipynb
    - id: studies
      collapse-level: 1
      contents:
        - studies/index.ipynb
        - studies/bias.ipynb
        - studies/hierarchy.ipynb
        - studies/points.ipynb
        - studies/digits.ipynb
        - studies/facebook.ipynb
        - studies/brain/index.ipynb
        - studies/lausanne.ipynb
        - reference/departures.ipynb
        - {section: The steps of the brain study, contents: studies/brain/*}
        - section: What the others share
          contents:
            - studies/common.ipynb
            - studies/scenarios.ipynb
            - studies/attributes.ipynb
    - id: reference
      contents:
        - reference/functions.ipynb
        - reference/installation.ipynb
        - reference/measures.ipynb
        - reference/inputs.ipynb
        - reference/formats.ipynb
        - reference/command_line.ipynb
        - reference/recommendation.ipynb
        - reference/coverage.ipynb
        - reference/performance.ipynb
        - reference/limits.ipynb
        - reference/migrating.ipynb
        - reference/glossary.ipynb
        - reference/bibliography.qmd
        - reference/changelog.ipynb
    - id: internals
      collapse-level: 1
      contents:
        - reference/tour.ipynb
        - reference/architecture.ipynb
        - reference/contributing.ipynb
        - reference/extending.ipynb
        - {section: cli, contents: cli/**}
        - {section: plot, href: plot/index.ipynb, contents: plot/**}
        - {section: pages, contents: pages/**}
        - {section: selection, contents: selection/**}
        - {section: inference, contents: inference/**}
        - {section: io, contents: io/**}
        - {section: ensemble, contents: ensemble/**}
        - {section: measures, contents: measures/**}
        - {section: engine, contents: engine/**}
        - {section: clustering, contents: clustering/**}
        - {section: support, contents: support/**}
        - generate.ipynb
        - api.ipynb
