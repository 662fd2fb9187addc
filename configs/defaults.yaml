# Every optimiser's settings at their defaults. Copy what you want to change; the rest may go.
# docs/optimisers.md explains them.
#
#   optarch solve problems/fyffe.yaml --method pga --settings configs/defaults.yaml
format: 1

hybrid:                       # also for `auto`
  population: 200             # the largest; rounds begin with 12
  generations: 5              # in a round, before its local search
  reach: 16                   # neighbours of each gene that local search tries, up to 48
  local: 0.7                  # local search's share of the evaluations along a front

ga:
  population: 100
  tournament: 3
  crossover: 0.9              # a pair's chance to cross
  mutation: 1                 # genes of a design that change, on average
  elite: 0.5                  # share of the parents that compete with their children

pga: &probabilistic
  population: 200
  selection: tournament-3     # or proportional, rank, tournament-5, tournament-7, adaptive
  mutation: average           # or weak, strong, adaptive
  elite: 0.5
apga: *probabilistic

selfcga:
  population: 200
  selection: adaptive
  crossover: adaptive         # or none, one-point, two-point, uniform
  mutation: adaptive
  elite: 0.5

pso:
  population: 100
  inertia: 0.9
  cognitive: 2
  social: 2
  adaptive: true              # the three coefficients are then only where the swarm begins

pymoo-ga: &pymoo
  population: 100
  crossover: 0.9
  mutation: 1
  spread: 3                   # of the crossover: more keeps children nearer their parents
nsga2: *pymoo
nsga3: *pymoo
sms-emoa: *pymoo

local-search:
  population: 20              # random starts, and neighbours that are tried at a time
  reach: 16                   # neighbours of each gene

random:
  population: 200
