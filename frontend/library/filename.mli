val current_dir_name : string
val parent_dir_name : string
val dir_sep : string
val basename : string -> string
val dirname : string -> string
val extension : string -> string
val remove_extension : string -> string
val chop_extension : string -> string
val quote : string -> string
val concat : string -> string -> string
val chop_suffix : string -> string -> string
val check_suffix : string -> string -> bool
val is_relative : string -> bool
val is_implicit : string -> bool
val temp_file : ?temp_dir:string -> string -> string -> string
