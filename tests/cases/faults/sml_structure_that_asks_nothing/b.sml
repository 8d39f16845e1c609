val n = Util.next 0
