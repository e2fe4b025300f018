"""Records to summary tables, and summary tables to one StockData per stock."""
