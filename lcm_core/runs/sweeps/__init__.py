"""Parameter sweeps: a study, a notebook or a case, run over many sets of parameters."""
