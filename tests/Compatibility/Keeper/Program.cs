Compatibility.KeeperApp.Run();
