"""Dynamic traffic: connections arrive and leave at random, and a policy routes or blocks each."""
