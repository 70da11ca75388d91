"""What is done with the analyses as a whole: a study is loaded, planned and run, or a model evaluated alone."""
