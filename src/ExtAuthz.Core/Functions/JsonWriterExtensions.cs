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
        public void WriteLastValues(string name, ILookup<string, string> entries) =>
            json.WriteMap(name, entries.Select(values => KeyValuePair.Create(values.Key, values.Last())));

        /// <summary>Writes the values of each key as one comma-separated string.</summary>
        public void WriteJoinedValues(string name, IEnumerable<IGrouping<string, string>> entries) =>
            json.WriteMap(name, entries.Select(values => KeyValuePair.Create(values.Key, string.Join(',', values))));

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
