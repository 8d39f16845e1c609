fun load () = use "sizes.sml"
