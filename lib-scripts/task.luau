--!strict
-- The `task` library as a module: the same table as the global, whose functions are in scheduler/tasks.
return require('kernel').taskLibrary()
