using ExtAuthz.Commands;
using ExtAuthz.Terminal;

return await CommandLine.RunAsync(args, new ProcessContext());
