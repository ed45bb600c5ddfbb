\ Which coffees to offer on 100 cm of shelf, for three kinds of customer. The data are made up.
\ Each term is share * (sum of margin * appeal) / (1 + sum of appeal), over what is offered.
Maximize
 margin:
   0.5 (4 house + 4 value + 0.8 espresso + 0.9 decaf + 0.5 organic + 0 single_origin
        + 0.6 pods + 3 instant)
     / (1 + 2 house + 4 value + 0.2 espresso + 0.3 decaf + 0.1 organic + 0.1 pods + 1.5 instant)
 + 0.3 (2 house + 0.5 value + 2 espresso + 1.2 decaf + organic + 0.7 single_origin
        + 18 pods + 4 instant)
     / (1 + house + 0.5 value + 0.5 espresso + 0.4 decaf + 0.2 organic + 0.1 single_origin
        + 3 pods + 2 instant)
 + 0.2 (house + 12 espresso + 0.9 decaf + 10 organic + 10.5 single_origin + 1.2 pods)
     / (1 + 0.5 house + 3 espresso + 0.3 decaf + 2 organic + 1.5 single_origin + 0.2 pods)
Subject To
 shelf: 30 house + 30 value + 20 espresso + 20 decaf + 25 organic + 25 single_origin
        + 40 pods + 15 instant <= 100
Binary
 house value espresso decaf organic single_origin pods instant
End
