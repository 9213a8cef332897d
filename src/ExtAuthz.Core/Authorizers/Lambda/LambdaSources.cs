using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>What API Gateway checks before it calls a function.</summary>
internal static class LambdaSources
{
    public static Denial? Read(LambdaConfig config, LambdaProtocol protocol, CheckContext context, out string[] values)
    {
        values = new string[config.Sources.Length];
        for (var i = 0; i < values.Length; i++)
        {
            var source = config.Sources[i];
            if (source.Read(context).Text is not { } value || (value.Length == 0 && !protocol.TakesEmptySource))
            {
                return IdentitySources.Missing(source);
            }

            if (IdentitySources.IsRepeated(source, values[i] = value, context))
            {
                return IdentitySources.Repeated(source);
            }
        }

        if (config.Validation is { } expression && !Matches(expression, values[0]))
        {
            var name = SafeText.Quote(config.Sources[0].Name);
            return new Denial(Reason.MalformedToken, $"{name} does not match identityValidationExpression");
        }

        return CheckArn(protocol, context);
    }

    public static Denial? CheckArn(LambdaProtocol protocol, CheckContext context) =>
        protocol.MaxArnBytes is { } limit && Encoding.UTF8.GetByteCount(context.Resource) > limit
            ? new Denial(Reason.ArnTooLong, $"the method ARN is longer than {limit} bytes")
            : null;

    private static bool Matches(Regex expression, string value)
    {
        try
        {
            return expression.IsMatch(value);
        }
        catch (RegexMatchTimeoutException)
        {
            return false;
        }
    }
}
