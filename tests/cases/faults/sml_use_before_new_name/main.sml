use "b.sml";
use "a.sml";
