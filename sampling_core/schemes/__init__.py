"""How a design is carried out: in a single stage, within strata, or in two stages."""
