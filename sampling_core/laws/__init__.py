"""Laws: the distributions over samples that procedures induce. Several may share one."""
