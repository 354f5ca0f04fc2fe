<Unrelated/>
