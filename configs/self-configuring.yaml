# The probabilistic algorithms choose their own selection and mutation, as selfcga does.
# A result's history then holds the operators' probabilities.
#
#   optarch solve problems/fyffe.yaml --method apga --settings configs/self-configuring.yaml
format: 1
pga: {selection: adaptive, mutation: adaptive}
apga: {selection: adaptive, mutation: adaptive}
