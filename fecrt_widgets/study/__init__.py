"""The whole simulation study of Denwood et al. (2019), behind `fecrt study`. Internal."""
