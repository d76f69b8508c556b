DATA LIST LIST /party (A12) w (F3.0) at (TIME8) took (DTIME12).
BEGIN DATA
"green-party" 1 09:15:00 "1 01:00:00"
"no-ans" 2 10:00:00 "0 00:01:00"
"red-party" 1 10:00:00 "0 00:01:00"
"refused" 1 10:00:00 "0 00:01:00"
END DATA.
MISSING VALUES party ('no-ans', 'refused').
VALUE LABELS party 'green-party' 'Greens' 'red-party' 'Reds'.
DOCUMENT Some notes.
WEIGHT BY w.
SAVE OUTFILE='weighted.sav'.
