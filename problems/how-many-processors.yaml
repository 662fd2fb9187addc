# With imperfect failover, redundancy has a best amount: every processor is one more that can stop
# the cluster. Two are best here. Take out coverage and failover, and eight seem best.
#
#   optarch solve how-many-processors.yaml
#   optarch solve how-many-processors.yaml --set covered=100% --set pause=0
format: 1
name: How many processors, when failover takes time
description: After the model of Sathaye, Ramani and Trivedi. The figures are recalled, not quoted.
parameters: {covered: 98%, pause: 10 s}

blocks:
  processors:                 # failure data and no `parts`: a pool of this one unit
    count: 1..8
    crews: 1
    coverage: = covered       # the share of failures that are detected and masked
    failover: = pause         # each of those stops the cluster this long
    recovery: 5 min           # each of the others takes a reboot
    mtbf: 6000 h
    mttr: 1 h
    cost: 100

objectives: [min unavailability, min cost]
