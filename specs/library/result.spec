safe get_ok : {r | r is Ok} -> _;
safe get_ok' : {r | r is Ok} -> _;
safe get_error : {r | r is Error} -> _;
