"""A planner's workbook, read whole: orders, and sheets of vehicles, lines and products.

`survey` finds what each sheet and column holds, and `reader` makes an instance of that.
"""
