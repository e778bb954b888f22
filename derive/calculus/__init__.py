"""From a cdf to its densities, scores, Hessians and Fisher integrands."""
