namespace Libraries;

public static class BCryptCases
{
    public static string Hash_with_a_known_salt() => BCrypt.Net.BCrypt.HashPassword("pässword", "$2b$04$abcdefghijklmnopqrstuu");

    public static string Verify()
    {
        var hash = BCrypt.Net.BCrypt.EnhancedHashPassword("right", workFactor: 4);
        return Show(BCrypt.Net.BCrypt.EnhancedVerify("right", hash), BCrypt.Net.BCrypt.EnhancedVerify("wrong", hash));
    }
}
