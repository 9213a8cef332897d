using System.Text.Json;

namespace ExtAuthz.Core.Functions;

/// <summary>The collections that events are made of.</summary>
internal static class JsonWriterExtensions
{
    extension(Utf8JsonWriter json)
    {
        public void WriteStringArray(string name, IEnumerable<string> values)
        {
            json.WriteStartArray(name);
            foreach (var value in values)
            {
                json.WriteStringValue(value);
            }

            json.WriteEndArray();
        }

        public void WriteMap(string name, IEnumerable<KeyValuePair<string, string>> entries)
        {
            json.WriteStartObject(name);
            foreach (var (key, value) in entries)
            {
                json.WriteString(key, value);
            }

            json.WriteEndObject();
        }

        /// <summary>Writes the last value of each key.</summary>
        public void WriteLastValues(string name, ILookup<string, string> entries)
        {
            json.WriteStartObject(name);
            foreach (var values in entries)
            {
                json.WriteString(values.Key, values.Last());
            }

            json.WriteEndObject();
        }

        /// <summary>Writes the values of each key as one comma-separated string.</summary>
        public void WriteJoinedValues(string name, ILookup<string, string> entries, string? exceptKey = null)
        {
            json.WriteStartObject(name);
            foreach (var values in entries)
            {
                if (values.Key != exceptKey)
                {
                    json.WriteString(values.Key, values is IList<string> { Count: 1 } one ? one[0] : string.Join(',', values));
                }
            }

            json.WriteEndObject();
        }

        /// <summary>Writes the values of each key as an array.</summary>
        public void WriteAllValues(string name, ILookup<string, string> entries)
        {
            json.WriteStartObject(name);
            foreach (var values in entries)
            {
                json.WriteStringArray(values.Key, values);
            }

            json.WriteEndObject();
        }
    }
}
