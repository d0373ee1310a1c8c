NAME          FIXED
ROWS
 N  THE COST
 G  ROW A
COLUMNS
    COL X     THE COST           1.5   ROW A              1.0
RHS
              ROW A              2.0
BOUNDS
 UP           COL X              9.0
ENDATA
