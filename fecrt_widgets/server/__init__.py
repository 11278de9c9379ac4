"""The web server behind `fecrt app`. Internal: nothing here is part of the public interface."""
