format: 1
pga: {population: 6}
