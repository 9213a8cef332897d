using System.CommandLine;

namespace ExtAuthz.Commands;

internal static class Flag
{
    /// <summary>A flag that takes one value, shown in the help as <c>--name &lt;valueName&gt;</c>.</summary>
    public static Option<string> WithValue(string name, string valueName, string description, string? defaultValue = null)
    {
        var option = new Option<string>(name) { HelpName = valueName, Description = description };
        if (defaultValue is not null)
        {
            option.DefaultValueFactory = _ => defaultValue;
        }

        return option;
    }
}
