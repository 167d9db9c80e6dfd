"""The statistics behind the plots of a method's book."""
