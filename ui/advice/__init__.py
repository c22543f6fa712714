"""The advice on the selected case or report."""
