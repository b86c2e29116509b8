"""Calls, locators, bands and departments: values with no dependencies."""
