use "clock.sml";
val left = now
