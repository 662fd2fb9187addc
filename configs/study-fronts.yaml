# The optimisers on fronts, in both boxes and at two budgets. docs/comparing.md gives the results.
#
#   optarch compare configs/study-fronts.yaml --jobs 2 --out study-fronts
format: 1
name: Which optimiser for a front?
box: [black, grey]
budget: [2000, 20000]
runs: 30
seed: 1000
target: 0.1%                  # A run hits when it has all but this much of the hypervolume.

problems:
  - {file: ../problems/fyffe.yaml, name: Fyffe front, objectives: [max reliability, min cost]}
  - {file: ../problems/taboada-coit.yaml, name: Taboada-Coit front}
  - generate: hardware-software
    blocks: 6
    seed: 101
    name: HW+SW 6 front
    objectives: [max availability, min cost]

methods: [hybrid, selfcga, nsga2, nsga3, sms-emoa, random]
