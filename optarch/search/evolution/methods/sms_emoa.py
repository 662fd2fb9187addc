"""`sms-emoa`: pymoo's SMS-EMOA, which keeps designs by the hypervolume that they add."""

from pymoo.algorithms.moo.sms import SMSEMOA

from optarch.search.evolution.methods.pymoo_loop import integer_search

search = integer_search(lambda objectives, **settings: SMSEMOA(**settings))
