"""A result as one HTML file that works offline.

`page` writes the heading, and `content` turns the rows into JSON. In the browser, rows.js reads that, table.js
shows it as a table, and drawing.js draws the chosen row at the places that layout.js finds.

Text from the user reaches the page in two ways only: escaped, in the heading, and as JSON strings, which the scripts
set as text and never parse. The page's content policy lets it run no other script, and load nothing.
"""
