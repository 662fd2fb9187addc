# Every optimiser on the published benchmarks and on hardware with software, at equal budgets.
# docs/comparing.md gives the results.
#
#   optarch compare configs/study.yaml --jobs 2 --out study
format: 1
name: Which optimiser?
budget: 20000
runs: 30
seed: 1000                    # far from the seeds that the benchmarks in experiments/ use

problems:
  # One best design.
  - {file: ../problems/fyffe.yaml, name: Fyffe 191}
  - {file: ../problems/fyffe.yaml, name: Fyffe 159, constraints: [weight <= 159]}
  - {file: ../problems/feng/s5-7x3.yaml, name: Feng 7x3}
  - {file: ../problems/feng/s9-10x4.yaml, name: Feng 10x4}
  - {file: ../problems/feng/s12-12x4.yaml, name: Feng 12x4}
  - {generate: hardware-software, blocks: 6, seed: 101, name: HW+SW 6}
  - {generate: hardware-software, blocks: 12, seed: 102, name: HW+SW 12}
  - {generate: hardware-software, blocks: 24, seed: 103, name: HW+SW 24}

  # Fronts. A run hits when it has all but 0.1% of the hypervolume.
  - file: ../problems/fyffe.yaml
    name: Fyffe front
    objectives: [max reliability, min cost]
    target: 0.1%
  - {file: ../problems/taboada-coit.yaml, name: Taboada-Coit front, target: 0.1%}
  - generate: hardware-software
    blocks: 6
    seed: 101
    name: HW+SW 6 front
    objectives: [max availability, min cost]
    target: 0.1%

# With no `methods`, every optimiser takes part wherever it fits, with its default settings.
