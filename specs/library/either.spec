safe get_left : {e | e is Left} -> _;
safe get_right : {e | e is Right} -> _;
