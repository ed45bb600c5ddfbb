\ Common weights for the efficiency scores of six libraries. The data are made up.
Maximize
 total: (30 loans + 22 visits) / (20 staff + 15 space)
      + (14 loans +  8 visits) / ( 8 staff +  9 space)
      + ( 6 loans +  7 visits) / ( 5 staff +  3 space)
      + (13 loans + 15 visits) / (11 staff +  6 space)
      + ( 8 loans +  9 visits) / ( 7 staff + 10 space)
      + (12 loans +  6 visits) / ( 9 staff +  4 space)
Subject To
 scale:   staff + space = 1
 central: (30 loans + 22 visits) / (20 staff + 15 space) <= 1
 harbour: (14 loans +  8 visits) / ( 8 staff +  9 space) <= 1
 hill:    ( 6 loans +  7 visits) / ( 5 staff +  3 space) <= 1
 market:  (13 loans + 15 visits) / (11 staff +  6 space) <= 1
 park:    ( 8 loans +  9 visits) / ( 7 staff + 10 space) <= 1
 station: (12 loans +  6 visits) / ( 9 staff +  4 space) <= 1
End
