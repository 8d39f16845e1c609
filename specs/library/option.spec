safe get : {o | o <> None} -> _;
