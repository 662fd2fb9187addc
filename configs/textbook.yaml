# Plain generational algorithms with fixed operators, as a baseline: children replace all parents.
# The result still holds the best design that was ever evaluated.
#
#   optarch solve problems/fyffe.yaml --method selfcga --settings configs/textbook.yaml
format: 1
ga: {elite: 0, tournament: 2}
pga: {elite: 0, selection: rank}
apga: {elite: 0, selection: rank}
selfcga: {elite: 0, selection: rank, crossover: one-point, mutation: average}
