# The optimisers on one best design, in both boxes and at two budgets. study-fronts.yaml has the
# fronts, and experiments/study.py adds stock pymoo to both. docs/comparing.md gives the results.
#
#   optarch compare configs/study.yaml --jobs 2 --out study
format: 1
name: Which optimiser?
box: [black, grey]
budget: [2000, 20000]
runs: 30
seed: 1000                    # far from the seeds that the methods were tuned on

problems:
  - {file: ../problems/fyffe.yaml, name: Fyffe}
  - {file: ../problems/feng/s9-10x4.yaml, name: Feng 10x4}
  - {generate: hardware-software, blocks: 12, seed: 102, name: HW+SW 12}
  - {generate: mesh, blocks: 21, seed: 101, name: Mesh 21}
  - {generate: coupled, blocks: 14, seed: 101, name: Coupled 14}
  - {generate: deceptive, blocks: 15, seed: 101, name: Deceptive 15}

methods: [hybrid, local-search, ga, selfcga, pga, apga, pso, pymoo-ga, random]
