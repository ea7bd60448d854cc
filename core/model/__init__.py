"""Players, coalitions, rules and rankings. Players are indices from 0 everywhere in the core."""
