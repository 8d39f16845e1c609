use "clock.sml";
val right = now
