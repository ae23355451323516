-- LuaLaTeX runs this first. The kernel keeps a paper's Lua from opening a file outside its folder,
-- but not from asking for the size and date of one.
local open, close, type = io.open, io.close, type

for _, name in ipairs({ "attributes", "symlinkattributes" }) do
  local original = lfs[name]
  lfs[name] = function(path, wanted)
    if type(path) ~= "string" then return nil end
    local found, reason = original(path)
    if not found then return nil, reason end
    local file = open(path)
    if file then
      close(file)
    elseif found.mode == "directory" then
      found = { mode = "directory", permissions = "r-xr-xr-x" }
    else
      return nil, "permission denied"
    end
    if type(wanted) == "string" then return found[wanted] end
    return found
  end
end

-- These would reach the originals, or load machine code.
for _, name in ipairs({ "getupvalue", "setupvalue", "upvaluejoin", "getlocal", "sethook" }) do
  debug[name] = nil
end
package.loadlib, package.searchers[3], package.searchers[4] = nil, nil, nil
lfs.readlink = function() return nil end
